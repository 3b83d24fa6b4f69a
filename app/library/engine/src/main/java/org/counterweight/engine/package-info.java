/** The embedding API: build an {@link org.counterweight.engine.Analysis}, and ask it of a table. */
package org.counterweight.engine;
