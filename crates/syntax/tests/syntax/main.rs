mod accepted;
mod lossless;
mod slips;
