//! A mesh of the sphere, as MPAS-Tools' `MpasMeshConverter.x` reads it.

use std::io::{self, Write};

use netcdf_writer::{Error, NcAttrValue, NcFileBuilder, NcWriteOptions};

use crate::SphereMesh;

pub(super) fn write(out: &mut impl Write, mesh: &SphereMesh) -> io::Result<()> {
    // MPAS itself writes 64-bit offsets, which every NetCDF library reads.
    match build(mesh).and_then(|file| file.write(out, NcWriteOptions::offset64())) {
        Ok(_) => Ok(()),
        Err(Error::Io(error)) => Err(error),
        Err(other) => Err(io::Error::other(other)),
    }
}

fn build(mesh: &SphereMesh) -> Result<NcFileBuilder, Error> {
    let mut file = NcFileBuilder::new();
    file.add_attribute("on_a_sphere", NcAttrValue::Chars("YES".to_owned()))?;
    file.add_attribute("sphere_radius", NcAttrValue::Doubles(vec![mesh.radius]))?;
    file.add_attribute("is_periodic", NcAttrValue::Chars("NO".to_owned()))?;
    file.add_attribute("source", NcAttrValue::Chars("cvtopt".to_owned()))?;
    let cells = file.add_dimension("nCells", mesh.sites.len() as u64)?;
    let vertices = file.add_dimension("nVertices", mesh.vertices.len() as u64)?;
    let degree = file.add_dimension("vertexDegree", 3)?;

    for (kind, dimension, places) in [("Cell", cells, mesh.sites), ("Vertex", vertices, mesh.vertices)] {
        for (axis, letter) in ['x', 'y', 'z'].into_iter().enumerate() {
            let variable = file.add_variable::<f64>(format!("{letter}{kind}"), &[dimension])?;
            file.write_variable(variable, &Vec::from_iter(places.iter().map(|place| place[axis] * mesh.radius)))?;
        }
    }
    let variable = file.add_variable::<i32>("cellsOnVertex", &[vertices, degree])?;
    file.write_variable(variable, &Vec::from_iter(mesh.triangles.iter().flatten().map(|&site| site as i32 + 1)))?;

    let greatest = mesh.densities.unwrap_or_default().iter().copied().fold(0.0, f64::max);
    let density = |site: usize| mesh.densities.filter(|_| greatest > 0.0).map_or(1.0, |all| all[site] / greatest);
    let variable = file.add_variable::<f64>("meshDensity", &[cells])?;
    file.write_variable(variable, &Vec::from_iter((0..mesh.sites.len()).map(density)))?;
    Ok(file)
}
