/** The way in for an executor whose rows are on other machines. It is exported to the Spark module alone. */
package org.counterweight.engine.remote;
