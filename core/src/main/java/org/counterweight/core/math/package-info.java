/** The factorisation that regressions on nearly dependent terms need. */
package org.counterweight.core.math;
