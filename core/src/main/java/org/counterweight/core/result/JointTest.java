package org.counterweight.core.result;

/**
 * A test of several targets at once.
 *
 * @param claim what is tested, as in "the effects are equal"
 * @param result its outcome
 */
public record JointTest(String claim, TestResult result) {}
