/** The operator's choices: component properties and network configuration. */
package org.sidestep.onos.config;
