/** The command line as a Spark application. Nothing here is part of the API. */
@NullMarked
package org.counterweight.spark.cli;

import org.jspecify.annotations.NullMarked;
