/** What Spark asks of the engine: answers about a table in parts, and details of each row. */
package org.counterweight.engine.parts;
