//! Runs a plan without compiling it.
//!
//! A real is a row of many points here, so that each instruction does enough work to pay for being
//! looked at. The registers of the routines follow a program's array. Every sum is taken in the order
//! of `kernel.rs`, so that the two give the same digits.

use cfqcd_generator::code::{Action, Code, Finish, Instruction, Instructions, Slot, Steps};
use cfqcd_generator::{Plan, Shape};

use super::Simd;
use super::vectors::{self, Layout};
use crate::Result;
use crate::kernel::{Job, Kernel};

/// The most bytes of an array that has more points than one vector of the CPU.
const LARGEST_ARRAY: usize = 64 << 20;

/// The most points in a row, which fill the registers of a CPU.
const TILE: usize = 32;

pub(crate) struct Interpreter {
    code: Code,
    simd: Simd,
}

impl Interpreter {
    pub fn new(shape: &Shape, simd: Simd) -> Self {
        Self { code: Plan::new(shape).code(), simd }
    }

    fn run_rows<const LANES: usize>(&self, job: &Job) -> Vec<f64> {
        let (code, program, abelian) =
            (&self.code, &self.code.programs[job.program], job.abelian as usize);
        let layout = Layout {
            work: program.work + code.registers,
            result: program.result,
            outputs: program.outputs,
        };
        vectors::run::<LANES>(job, layout, |work| {
            #[cfg(target_arch = "x86_64")]
            {
                #[target_feature(enable = "avx512f,avx512dq,fma")]
                fn avx512<const LANES: usize>(
                    code: &Code,
                    program: &Steps,
                    abelian: usize,
                    work: &mut [[f64; LANES]],
                ) {
                    Array::<LANES, true>(work).run(code, program, abelian);
                }

                #[target_feature(enable = "avx2,fma")]
                fn avx2<const LANES: usize>(
                    code: &Code,
                    program: &Steps,
                    abelian: usize,
                    work: &mut [[f64; LANES]],
                ) {
                    Array::<LANES, true>(work).run(code, program, abelian);
                }

                match self.simd {
                    // SAFETY: `Simd::choose` has seen that the CPU has the instructions of this path.
                    Simd::Avx512 => return unsafe { avx512(code, program, abelian, work) },
                    // SAFETY: as above.
                    Simd::Avx2 => return unsafe { avx2(code, program, abelian, work) },
                    Simd::Portable => {}
                }
            }
            Array::<LANES, { cfg!(target_arch = "aarch64") }>(work).run(code, program, abelian);
        })
    }
}

impl Kernel for Interpreter {
    fn run(&self, job: &Job) -> Result<Vec<f64>> {
        let most = LARGEST_ARRAY / size_of::<f64>() / self.code.programs[job.program].work;
        Ok(match job.points.next_power_of_two().min(most) {
            ..8 => self.run_rows::<4>(job),
            8..16 => self.run_rows::<8>(job),
            16..TILE => self.run_rows::<16>(job),
            _ => self.run_rows::<TILE>(job),
        })
    }

    fn operations(&self, program: usize) -> usize {
        self.code.programs[program].operations
    }
}

/// That of a program. Its products are fused with their sums where the CPU `FUSES`. They stand in
/// plain loops, since a closure would be compiled without the instructions of the path.
struct Array<'a, const LANES: usize, const FUSES: bool>(&'a mut [[f64; LANES]]);

/// Where each of [`Slot::BASES`] is. The last two are not used.
type Bases = [usize; 8];

impl<const LANES: usize, const FUSES: bool> Array<'_, LANES, FUSES> {
    #[inline(always)]
    fn run(mut self, code: &Code, program: &Steps, abelian: usize) {
        for (register, &constant) in self.0[program.work..].iter_mut().zip(&code.constants) {
            *register = [constant; LANES];
        }
        for &(action, out, numbers) in &program.steps {
            let (out, [a, b, p, q, i, j]) = (out as usize, numbers.map(|it| it as usize));
            match action {
                Action::Call { routine, adds, negative } => {
                    let mode = (adds, if negative { -1.0 } else { 1.0 });
                    self.call(
                        &code.routines[routine as usize],
                        [program.work, out, a, b, p, q, 0, 0],
                        [i, j],
                        mode,
                    );
                }
                Action::Mix => self.mix(&program.rows[a..][..b], q),
                Action::Square => {
                    let (start, scale) = code.orders[abelian];
                    let (rows, triangle) =
                        (&program.rows[a..][..b], &code.color_matrix[start + p..]);
                    self.0[out] = self.square(rows, q, triangle, code.tile).map(|it| it * scale);
                }
            }
        }
    }

    /// The `masks` have the bits of the state of the output that are the state of `a`, and of `b`.
    #[inline(always)]
    fn call(
        &mut self,
        routine: &Instructions,
        mut bases: Bases,
        masks: [usize; 2],
        mode: (bool, f64),
    ) {
        let (Instructions { loops, strides, levels: [before, outer, inner] }, [_, out, _, b, ..]) =
            (routine, bases);
        let states = |operand: usize| {
            let mask = if loops[operand] { masks[operand] } else { 0 };
            std::iter::successors(Some(0_usize), move |&bits| {
                (bits != mask).then(|| bits.wrapping_sub(mask) & mask)
            })
        };
        self.follow(before, &bases, mode);
        for i in states(0) {
            self.follow(outer, &bases, mode);
            bases[3] = b;
            for j in states(1) {
                bases[1] =
                    if *loops == [false, true] { bases[3] } else { out + (i | j) * strides[0] };
                self.follow(inner, &bases, mode);
                bases[3] += strides[2];
            }
            bases[2] += strides[1];
        }
    }

    #[inline(always)]
    fn follow(&mut self, instructions: &[Instruction], bases: &Bases, (adds, sign): (bool, f64)) {
        let place = |Slot(base, offset): Slot| bases[usize::from(base) % 8] + offset as usize;
        for &Instruction { target, finish, ref terms } in instructions {
            let accumulates = finish == Finish::Accumulate;
            let mut sum = if accumulates && adds { self.0[place(target)] } else { [-0.0; LANES] };
            let sign = if accumulates { sign } else { 1.0 };
            for &(own, [a, b]) in terms {
                let (factor, a, b) = (own * sign, &self.0[place(a)], &self.0[place(b)]);
                for lane in 0..LANES {
                    sum[lane] = Self::fused(factor * a[lane], b[lane], sum[lane]);
                }
            }
            let target = &mut self.0[place(target)];
            *target = sum;
            match finish {
                Finish::Store | Finish::Accumulate => {}
                Finish::Recip => target.iter_mut().for_each(|it| *it = it.recip()),
                Finish::Sqrt => target.iter_mut().for_each(|it| *it = it.sqrt()),
                Finish::Sign => target.iter_mut().for_each(|it| *it = 1f64.copysign(*it)),
            }
        }
    }

    /// The Walsh–Hadamard transform of some amplitudes of `width` reals.
    #[inline(always)]
    fn mix(&mut self, rows: &[u32], width: usize) {
        for column in 0..width {
            for bit in (0..rows.len().ilog2()).map(|place| 1 << place) {
                for row in (0..rows.len()).filter(|row| row & bit != 0) {
                    let [low, high] = [row - bit, row].map(|row| rows[row] as usize + column);
                    let (mut sum, mut difference) = (self.0[low], self.0[high]);
                    for i in 0..LANES {
                        (sum[i], difference[i]) = (sum[i] + difference[i], sum[i] - difference[i]);
                    }
                    (self.0[low], self.0[high]) = (sum, difference);
                }
            }
        }
    }

    /// The quadratic form of a lower `triangle`, summed over the reals of some amplitudes, which go
    /// to so many `parts` of that sum in turn.
    #[inline(always)]
    fn square(&self, rows: &[u32], width: usize, triangle: &[f64], parts: usize) -> [f64; LANES] {
        // The amplitudes lie far apart, so some reals of each are brought together first.
        let (mut totals, mut tiles) =
            (vec![[0.0; LANES]; parts], vec![[[0.0; TILE]; 2]; rows.len()]);
        for first in (0..width).step_by(TILE / LANES) {
            let columns = first..width.min(first + TILE / LANES);
            for (number, &row) in rows.iter().enumerate() {
                let reals = self.0[row as usize..][columns.clone()].as_flattened();
                tiles[number][0][..reals.len()].copy_from_slice(reals);
                let mut sum = [0.0; TILE];
                for (&entry, [other, _]) in
                    triangle[number * (number + 1) / 2..][..=number].iter().zip(&tiles)
                {
                    for place in 0..TILE {
                        sum[place] = Self::fused(entry, other[place], sum[place]);
                    }
                }
                tiles[number][1] = sum;
            }
            for (start, column) in (0..TILE).step_by(LANES).zip(columns) {
                let mut total = totals[column % parts];
                for [tile, sum] in &tiles {
                    let (tile, sum) = (&tile[start..][..LANES], &sum[start..][..LANES]);
                    for lane in 0..LANES {
                        total[lane] = Self::fused(sum[lane], tile[lane], total[lane]);
                    }
                }
                totals[column % parts] = total;
            }
        }
        std::array::from_fn(|lane| totals.iter().fold(0.0, |sum, part| sum + part[lane]))
    }

    #[inline(always)]
    fn fused(a: f64, b: f64, c: f64) -> f64 {
        if FUSES { a.mul_add(b, c) } else { a * b + c }
    }
}
