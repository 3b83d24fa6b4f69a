/** The estimators on Apache Spark. Spark's jars share packages, so this runs on the class path and is not a module. */
@NullMarked
package org.counterweight.spark;

import org.jspecify.annotations.NullMarked;
