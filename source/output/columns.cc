#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/output/columns.h>
#include <oldroyd_spheres/output/file.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    void
    append(std::string &text, const std::vector<double> &values)
    {
      for (const double value : values)
        text += ',' + exact_text(value);
    }

    void
    append(std::string &text, const Vector3 &vector)
    {
      for (unsigned int d = 0; d < 3; ++d)
        text += ',' + exact_text(vector[d]);
    }
  } // namespace


  std::string
  flow_header(const std::vector<std::string> &extra_columns)
  {
    std::string header =
      "time,step_size,iterations,shear_rate,strain,wall_stress,shear_stress,n1,"
      "n2,flow_rate,max_trace,min_eigenvalue,min_gap";
    for (const std::string &name : extra_columns)
      {
        if (name.empty() || name.find_first_of(",\"\r\n") != std::string::npos)
          throw InputError("\"" + name +
                           "\" cannot name a column of flow.csv. Choose a name "
                           "without commas, quotes or line breaks.");
        if ((',' + header + ',').find(',' + name + ',') != std::string::npos)
          throw InputError("flow.csv already has a column \"" + name +
                           "\". Choose another name.");
        header += ',' + name;
      }
    return header;
  }


  std::string
  flow_row(const FlowRow &row, const std::vector<double> &extra_values)
  {
    std::string text = exact_text(row.time) + ',' + exact_text(row.step_size) +
                       ',' + std::to_string(row.iterations);
    append(text,
           {row.shear_rate,
            row.strain,
            row.wall_stress,
            row.shear_stress,
            row.n1,
            row.n2,
            row.flow_rate,
            row.max_trace,
            row.min_eigenvalue,
            row.min_gap});
    append(text, extra_values);
    return text + '\n';
  }


  std::string
  obstacle_rows(const double time, const std::vector<ObstacleLoad> &loads)
  {
    std::string text;
    for (std::size_t i = 0; i < loads.size(); ++i)
      {
        text += exact_text(time) + ',' + std::to_string(i);
        append(text, loads[i].force);
        text += ',' + exact_text(loads[i].torque) + '\n';
      }
    return text;
  }


  std::string
  profile_rows(const double time, const std::vector<ProfileRow> &rows)
  {
    std::string text;
    for (const ProfileRow &row : rows)
      {
        text += exact_text(time);
        append(text,
               {row.z,
                row.volume_fraction,
                row.velocity,
                row.shear_stress,
                row.n1,
                row.n2});
        text += '\n';
      }
    return text;
  }

  std::string
  spheres_header()
  {
    return "time,sphere,x,y,z,vx,vy,vz,wx,wy,wz,qw,qx,qy,qz,"
           "fx,fy,fz,tx,ty,tz,sxx,sxy,sxz,syy,syz,szz";
  }


  std::string
  sphere_rows(const double time, const std::vector<Sphere> &spheres)
  {
    std::string text;
    for (std::size_t i = 0; i < spheres.size(); ++i)
      {
        const Sphere  &sphere = spheres[i];
        const auto    &q      = sphere.orientation;
        const Matrix3 &s      = sphere.stresslet;

        text += exact_text(time) + ',' + std::to_string(i);
        append(text, sphere.center);
        append(text, sphere.velocity);
        append(text, sphere.angular_velocity);
        append(text, {q[0], q[1], q[2], q[3]});
        append(text, sphere.force);
        append(text, sphere.torque);
        append(text, {s[0][0], s[0][1], s[0][2], s[1][1], s[1][2], s[2][2]});
        text += '\n';
      }
    return text;
  }
} // namespace OldroydSpheres::internal
