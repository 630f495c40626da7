/**
 * The one operator API, behind REST, the Karaf commands and the CLI. Its results are JSON, and
 * {@link org.sidestep.engine.operator.Text} prints them for people.
 */
package org.sidestep.engine.operator;
