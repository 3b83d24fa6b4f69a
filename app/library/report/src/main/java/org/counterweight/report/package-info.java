/** Results as text, JSON and HTML. */
package org.counterweight.report;
