/** An analysis checked against what its providers declare, before any data are touched. */
package org.counterweight.engine.plan;
