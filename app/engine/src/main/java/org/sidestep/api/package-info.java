/** The one operator API, behind REST, the Karaf commands and the CLI. */
package org.sidestep.api;
