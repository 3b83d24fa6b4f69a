/** How much of an effect runs through some mediators. */
package org.counterweight.estimators.mediation;
