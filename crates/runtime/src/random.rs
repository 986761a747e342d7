//! Random numbers.

/// The generator that the Java specification lays down for `java.util.Random`, so that a program that sets
/// its seed draws the same numbers as on Jason.
#[derive(Clone)]
pub struct Random(u64);

const MULTIPLIER: u64 = 0x5_DEEC_E66D;
const MASK: u64 = (1 << 48) - 1;

impl Random {
    pub fn new(seed: i64) -> Random {
        Random((seed as u64 ^ MULTIPLIER) & MASK)
    }

    /// A stream of its own for each name. Java's first numbers hardly differ for near seeds, so these are stirred.
    pub fn for_name(seed: u64, name: &str) -> Random {
        let stir = |state: u64, byte: u8| {
            let mixed = (state ^ u64::from(byte)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            mixed ^ (mixed >> 29)
        };
        Random::new(seed.to_le_bytes().into_iter().chain(name.bytes()).chain([0xFF; 2]).fold(1, stir) as i64)
    }

    fn bits(&mut self, count: u32) -> u64 {
        self.0 = self.0.wrapping_mul(MULTIPLIER).wrapping_add(11) & MASK;
        self.0 >> (48 - count)
    }

    /// From 0 up to, but not including, 1.
    pub fn fraction(&mut self) -> f64 {
        ((self.bits(26) << 27) + self.bits(27)) as f64 / (1_u64 << 53) as f64
    }

    pub fn below(&mut self, limit: usize) -> usize {
        let limit = (limit as u64).clamp(1, 1 << 31);
        loop {
            let drawn = self.bits(31);
            if limit.is_power_of_two() {
                return ((drawn * limit) >> 31) as usize;
            }
            if drawn - drawn % limit + limit <= 1 << 31 {
                return (drawn % limit) as usize;
            }
        }
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn draws_what_java_draws() {
        assert_eq!(super::Random::new(42).fraction(), 0.727_563_680_032_868_1);
        let mut random = super::Random::new(42);
        assert_eq!([10, 10, 10].map(|limit| random.below(limit)), [0, 3, 8]);
    }
}
