/** Finds providers, and has Guice give them their collaborators. */
package org.counterweight.engine.install;
