/** Prints answers for people, alike in the CLI and in Karaf. */
package org.sidestep.api.text;
