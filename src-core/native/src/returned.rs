//! Results are copied into arrays that JavaScript owns. One that lends the crate's memory is freed only when the event
//! loop turns, which it never does in a solve, so that every product of a long run would stay in memory.

use napi::bindgen_prelude::{ToNapiValue, TypeName, ValueType};
use napi::{Result, check_status, sys};

/// Becomes a Float64Array.
pub struct Returned(pub Vec<f64>);

impl TypeName for Returned {
    fn type_name() -> &'static str {
        "Float64Array"
    }

    fn value_type() -> ValueType {
        ValueType::Object
    }
}

impl ToNapiValue for Returned {
    unsafe fn to_napi_value(env: sys::napi_env, Self(values): Self) -> Result<sys::napi_value> {
        let (mut data, mut buffer, mut array) =
            (std::ptr::null_mut(), std::ptr::null_mut(), std::ptr::null_mut());
        let (bytes, kind) = (size_of_val(values.as_slice()), sys::TypedarrayType::float64_array);
        // SAFETY: the caller's environment is live, and the new buffer has room for exactly these bytes.
        unsafe {
            check_status!(sys::napi_create_arraybuffer(env, bytes, &mut data, &mut buffer))?;
            if bytes > 0 {
                std::ptr::copy_nonoverlapping(values.as_ptr().cast::<u8>(), data.cast::<u8>(), bytes);
            }
            check_status!(sys::napi_create_typedarray(env, kind, values.len(), buffer, 0, &mut array))?;
        }
        Ok(array)
    }
}
