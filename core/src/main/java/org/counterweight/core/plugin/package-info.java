/** What every provider has: an id, a summary and typed options. */
package org.counterweight.core.plugin;
