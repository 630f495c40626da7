/** The one operator API, behind REST, the Karaf commands and the CLI. Its results are JSON. */
package org.sidestep.api;
