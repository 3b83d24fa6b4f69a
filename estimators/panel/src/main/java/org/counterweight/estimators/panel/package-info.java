/** Difference in differences when units start their treatment at different times. */
package org.counterweight.estimators.panel;
