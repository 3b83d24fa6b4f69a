/** Simulation designs and Monte Carlo studies. */
package org.counterweight.studies;
