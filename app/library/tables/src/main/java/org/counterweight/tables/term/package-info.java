/** The language of terms and conditions, and the columns that they stand for. */
package org.counterweight.tables.term;
