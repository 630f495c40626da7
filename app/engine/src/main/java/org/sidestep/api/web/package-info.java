/** What is served beside the JSON API: the operator's page, the metrics, and what-if reports. */
package org.sidestep.api.web;
