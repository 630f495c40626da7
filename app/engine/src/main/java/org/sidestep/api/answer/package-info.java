/**
 * The answers of the API and of the offline commands, as immutable values. Their JSON is a released
 * interface, so members are only ever added. Rates are in bit/s and times in seconds. What has not
 * been measured is empty, never zero.
 */
package org.sidestep.api.answer;
