/** The operator API, the page and the metrics over HTTP, behind ONOS's authentication. */
package org.sidestep.onos.rest;
