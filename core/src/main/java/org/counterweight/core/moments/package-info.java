/** Mergeable means and spreads, which columns and passes share. It is not exported. */
package org.counterweight.core.moments;
