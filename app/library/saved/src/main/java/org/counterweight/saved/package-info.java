/** Writes, reads and applies saved fits. */
package org.counterweight.saved;
