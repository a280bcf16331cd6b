//! Constrained Delaunay triangulation with quality refinement (Ruppert 1995), by spade.

use crate::failure;
use napi::bindgen_prelude::{Float64Array, Int32Array};
use napi_derive::napi;
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};

#[napi(object)]
pub struct TriangulationRequest {
    pub points: Float64Array,
    pub segments: Int32Array,
    pub min_degrees: f64,
    pub max_area: f64,
    pub max_new_points: u32,
    pub split_segments: bool,
}

#[napi(object)]
pub struct PlanarTriangulation {
    pub points: Float64Array,
    pub triangles: Int32Array,
    pub segments: Int32Array,
}

/// Triangulates the convex hull. The given points keep their indices; they must differ, and segments must not cross.
#[napi(catch_unwind)]
pub fn triangulate(request: TriangulationRequest) -> napi::Result<PlanarTriangulation> {
    let points: Vec<_> = request.points.chunks(2).map(|p| Point2::new(p[0], p[1])).collect();
    let count = points.len();
    let segments = request.segments.chunks(2).map(|s| [s[0] as usize, s[1] as usize]).collect();
    let mut crossed = false;
    let mut mesh =
        ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(points, segments, |_| {
            crossed = true
        })
        .map_err(failure)?;
    if crossed || mesh.num_vertices() != count {
        return Err(napi::Error::from_reason("segments cross or points coincide"));
    }
    let mut parameters = RefinementParameters::new()
        .with_angle_limit(AngleLimit::from_deg(request.min_degrees))
        .with_max_allowed_area(request.max_area)
        .with_max_additional_vertices(request.max_new_points as usize);
    if !request.split_segments {
        parameters = parameters.keep_constraint_edges();
    }
    mesh.refine(parameters);
    let points = mesh.vertices().flat_map(|v| [v.position().x, v.position().y]);
    let triangles = mesh.inner_faces().flat_map(|face| face.vertices().map(|v| v.index() as i32));
    let segments = mesh
        .undirected_edges()
        .filter(|edge| edge.is_constraint_edge())
        .flat_map(|edge| edge.vertices().map(|v| v.index() as i32));
    Ok(PlanarTriangulation {
        points: Float64Array::new(points.collect()),
        triangles: Int32Array::new(triangles.collect()),
        segments: Int32Array::new(segments.collect()),
    })
}
