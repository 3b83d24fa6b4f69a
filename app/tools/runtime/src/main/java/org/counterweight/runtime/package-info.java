/** The builder of jlink images. */
package org.counterweight.runtime;
