/** Parts of a table on Spark. These classes are public for the command line's sake, and are not part of the API. */
@NullMarked
package org.counterweight.spark.internal;

import org.jspecify.annotations.NullMarked;
