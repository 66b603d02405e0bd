//! `println!` through the kernel's putchar, A(3Ch).

use core::fmt::{Result, Write};

core::arch::global_asm!(".set noreorder", ".global putchar", "putchar: li $t2, 0xA0", "jr $t2", "li $t1, 0x3C");

unsafe extern "C" {
    safe fn putchar(byte: u8);
}

pub struct Tty;

impl Write for Tty {
    fn write_str(&mut self, text: &str) -> Result {
        text.bytes().for_each(|byte| putchar(byte));
        Ok(())
    }
}

macro_rules! println {
    ($($argument:tt)*) => {{
        use core::fmt::Write;
        let _ = writeln!($crate::tty::Tty, $($argument)*);
    }};
}
