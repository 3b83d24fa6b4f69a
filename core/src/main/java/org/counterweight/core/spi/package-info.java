/** The service interfaces that plugins implement, and the helpers that they share. */
package org.counterweight.core.spi;
