/** Work around a whole analysis: on parts or copies of its table, or on its finished fit. */
package org.counterweight.estimators.procedures;
