/**
 * The engine's dataplane over ONOS's services. Rules are written through ONOS's flow, group and
 * meter stores, and read from the switches themselves, because the stores do not follow them
 * exactly. The leader reaches each switch through the node that is its master.
 */
package org.sidestep.onos.dataplane;
