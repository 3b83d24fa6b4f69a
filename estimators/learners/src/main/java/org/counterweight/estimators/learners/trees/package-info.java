/** Bayesian sums of trees, and the small boosted trees that check an estimator's terms. */
package org.counterweight.estimators.learners.trees;
