/** What a large sample keeps of each block between passes. It is not exported. */
package org.counterweight.core.memo;
