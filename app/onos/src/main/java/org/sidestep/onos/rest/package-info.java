/** The operator API over HTTP, behind ONOS's authentication. */
package org.sidestep.onos.rest;
