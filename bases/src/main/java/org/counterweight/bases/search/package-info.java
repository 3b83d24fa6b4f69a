/** The search for terms: products of steps, hinges and powers that predict an estimator's responses. */
package org.counterweight.bases.search;
