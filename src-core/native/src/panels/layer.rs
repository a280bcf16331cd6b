use super::basis::Basis;
use super::kernel::Kernel;
use super::lanes::{Lanes, WIDTH};
use super::panel::{Element, Panel};
use super::patch::Numbering;

/// Functions on panels: the given ones, or their image in a plane. Any kernel takes both alike.
pub struct Layer {
    pub panels: Vec<Panel>,
    pub basis: Basis,
    pub channels: usize,
    /// Each local function in the Lagrange basis, by panel, function and channel; none if they are that basis.
    pub coefficients: Option<Vec<f64>>,
    pub sign: f64,
    /// Whether it was reflected an odd number of times.
    pub mirrored: bool,
}

pub struct Space<'a> {
    /// The functions, and then their images. Only a trial space's images count.
    pub layers: Vec<Layer>,
    pub numbering: Numbering<'a>,
}

impl Layer {
    pub fn element(&self, panel: usize) -> Element<'_> {
        Element { panel: &self.panels[panel], basis: self.basis, mirrored: self.mirrored }
    }

    /// What multiplies the kernel. A reflected panel's own normal is the opposite of the reflected normal.
    pub fn factor<K: Kernel>(&self) -> f64 {
        if K::USES_NORMAL && self.mirrored { -self.sign } else { self.sign }
    }

    /// Coefficients on each panel.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.coefficients.as_ref().map_or(0, |all| all.len() / self.panels.len().max(1))
    }

    /// The coefficients of each eight panels of `order`, in lanes.
    pub fn coefficients_by_block(&self, order: &[usize]) -> Vec<Lanes> {
        let (all, stride) = (self.coefficients.as_deref().unwrap_or_default(), self.stride());
        let gather = |members: &[usize], k: usize| {
            Lanes(std::array::from_fn(|lane| members.get(lane).map_or(0.0, |panel| all[panel * stride + k])))
        };
        order.chunks(WIDTH).flat_map(|members| (0..stride).map(move |k| gather(members, k))).collect()
    }
}
