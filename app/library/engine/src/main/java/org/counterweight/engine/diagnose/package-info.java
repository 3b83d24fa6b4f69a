/** Checks of the data and the fit, which raise warnings and explain failures. */
package org.counterweight.engine.diagnose;
