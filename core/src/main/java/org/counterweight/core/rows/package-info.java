/** Samples, and the passes that are the only way to reach their rows. */
package org.counterweight.core.rows;
