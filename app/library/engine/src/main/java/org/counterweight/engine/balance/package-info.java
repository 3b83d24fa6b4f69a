/** What weights do to the arms: effective sizes, standardised differences and Table 1. */
package org.counterweight.engine.balance;
