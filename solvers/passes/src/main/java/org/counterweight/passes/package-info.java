/** How a sample finds its sums: passes over blocks of rows, and the executor of those in this process. */
package org.counterweight.passes;
