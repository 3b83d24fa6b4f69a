/** What an estimator is given, the steps that it states, and the fit that it returns. */
package org.counterweight.core.model;
