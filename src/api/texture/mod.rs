//! Texture objects, their images and parameters, and sampler objects.

pub mod compressed;
pub mod copy;
pub mod edit;
pub mod find;
pub mod image;
pub mod object;
pub mod parameter;
pub mod query;
pub mod readback;
pub mod sampler;
pub mod storage;
pub mod target;
