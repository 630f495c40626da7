/** The Karaf commands. Each passes its arguments to one route of the operator API. */
package org.sidestep.onos.shell;
