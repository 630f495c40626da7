/** What the nodes of an ONOS cluster share: messages between them, and the leader's fence. */
package org.sidestep.onos.cluster;
