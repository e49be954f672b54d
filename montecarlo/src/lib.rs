//! Cross sections and events from cfqcd kernels.
