/** What the Spark modules need of the exported types. It is not exported. */
package org.counterweight.engine.bridge;
