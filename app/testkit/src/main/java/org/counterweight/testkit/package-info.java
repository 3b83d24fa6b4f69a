/** Checks that a provider keeps its contract, under any test framework. */
package org.counterweight.testkit;
