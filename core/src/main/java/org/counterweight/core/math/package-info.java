/** Ordered factorisation, and random numbers that are functions of their keys. */
package org.counterweight.core.math;
