/** Decides which rows an estimate describes, where weights cannot make all of them comparable or complete. */
package org.counterweight.engine.narrow;
