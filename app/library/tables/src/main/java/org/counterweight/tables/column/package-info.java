/** A column's levels, and what could make it unusable. */
package org.counterweight.tables.column;
