/**
 * Lets compiled code write a module's typed array. JavaScript and compiled code each have a copy of their own, so it
 * may hold only what can be worked out again, or what is written and read within one call.
 */
export const scratch = <View extends ArrayBufferView>(array: View): View => array;
