/**
 * Prints the API's JSON for people, alike in the CLI and in Karaf. It knows nothing but that JSON.
 */
package org.sidestep.api.text;
