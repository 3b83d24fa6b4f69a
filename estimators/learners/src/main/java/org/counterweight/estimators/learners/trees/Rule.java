package org.counterweight.estimators.learners.trees;

/** Sends a row to the right if a feature's bin exceeds a cut. */
record Rule(int feature, int cut) {}
