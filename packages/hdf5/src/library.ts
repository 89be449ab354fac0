import { ready } from 'h5wasm/node';

export { Dataset as H5Dataset, File as H5File, Group as H5Group } from 'h5wasm/node';

export const library = await ready;

// Without this, a call that fails only prints, and its caller goes on as if it had worked.
library.activate_throwing_error_handler();
