/** What would happen if everyone followed a strategy of treatment from period to period. */
package org.counterweight.estimators.strategies;
