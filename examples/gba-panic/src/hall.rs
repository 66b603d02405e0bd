//! A hall with three doors. LEFT and RIGHT choose one, and A opens it.

use crate::gba::{self, rgb};

struct Door {
    name: &'static str,
    colour: u16,
}

const DOORS: [Door; 3] = [
    Door { name: "cellar", colour: rgb(24, 7, 6) },
    Door { name: "garden", colour: rgb(7, 21, 9) },
    Door { name: "tower", colour: rgb(8, 12, 27) },
];

pub struct Hall {
    chosen: usize,
}

impl Hall {
    pub fn new() -> Self {
        for (index, door) in DOORS.iter().enumerate() {
            gba::fill(left_of(index), 48, 32, 56, door.colour);
        }
        let hall = Hall { chosen: 0 };
        hall.draw_marker(gba::WHITE);
        hall
    }

    pub fn update(&mut self, pressed: u16) {
        if pressed & gba::LEFT != 0 && self.chosen > 0 {
            self.choose(self.chosen - 1);
        }
        // The planted bug: this lets the marker go one past the last door.
        if pressed & gba::RIGHT != 0 && self.chosen < DOORS.len() {
            self.choose(self.chosen + 1);
        }
        if pressed & gba::A != 0 {
            self.open();
        }
    }

    fn open(&self) {
        let door = &DOORS[self.chosen];
        gba::fill(left_of(self.chosen) + 4, 52, 24, 52, gba::BLACK);
        gba::log(&["opened the ", door.name]);
    }

    fn choose(&mut self, door: usize) {
        self.draw_marker(gba::BLACK);
        self.chosen = door;
        self.draw_marker(gba::WHITE);
    }

    fn draw_marker(&self, colour: u16) {
        gba::fill(left_of(self.chosen), 112, 32, 4, colour);
    }
}

fn left_of(door: usize) -> usize {
    56 + 48 * door
}
