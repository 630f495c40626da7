/**
 * The engine's dataplane in ONOS. Rules are written and read over ONOS's OpenFlow channels, and
 * recorded in its flow, group and meter stores. The leader reaches each switch through the node
 * that is its master.
 */
package org.sidestep.onos.dataplane;
