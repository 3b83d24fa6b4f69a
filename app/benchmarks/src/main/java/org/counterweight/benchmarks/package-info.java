/** Benchmarks of the kernels. */
@NullMarked
package org.counterweight.benchmarks;

import org.jspecify.annotations.NullMarked;
