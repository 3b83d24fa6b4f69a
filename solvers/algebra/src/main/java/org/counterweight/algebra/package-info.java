/** Matrices with a large category, their factorisations, the distributions of test statistics, and loops over arrays. Nothing here knows of tables or estimates. */
package org.counterweight.algebra;
