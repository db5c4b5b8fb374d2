"""Headers that several tables share, squashed as `schema.squash` does it, the likeliest first."""

CODE = "code codigo clave id cve cod"
NAME = "nombre title titulo"
COURSE = "curso coursecode courseid codigocurso clavecurso nrc crn"
COURSE_NAME = (
    f"{NAME} coursename coursetitle subjectname nombrecurso nombremateria nombreasignatura materia "
    "asignatura unidadaprendizaje experienciaeducativa uea ramo modulename"
)
ROOM = "salon aula sala classroom roomcode roomid roomname clavesalon claveaula codigoaula nombreaula venue"
PROFESSOR = "profesor profesora docente maestro catedratico teacher instructor lecturer prof academico"
PROFESSORS = (
    f"profesores docentes maestros teachers instructors lecturers professor {PROFESSOR} nombreprofesor "
    "nombredocente nombremaestro instructorname professorname teachername primaryinstructor staff"
)
GROUPS = "grupos group grupo gpo cohort cohorts studentgroups"
SUBJECT_CODE = (
    "subjectcode clavemateria claveasignatura codigomateria codigoasignatura codmateria codasignatura "
    "codasig cvemateria sigla"
)
SUBJECT = f"asignatura materia {SUBJECT_CODE}"
STUDENT = "estudiante alumno alumna matricula studentid idalumno idestudiante boleta carnet"
STUDENTS = (
    "estudiantes alumnos inscritos alumnosinscritos matriculados enrolment enrollment enrolled enrl "
    "classsize cupo cupos"
)
CAPACITY = "capacidad seats asientos aforo plazas lugares roomcapacity capacidadaula capacidadsalon"
BUILDING = "edificio edif bldg pabellon"
FACULTY = "facultad escuela school college unidadacademica"
ROOM_TYPE = "tiposalon tipoaula tiposala typeroom"
FEATURES = "feature features caracteristicas caracteristica equipamiento equipment"
DAY = "dia days dias weekday weekdays diasemana diassemana diasclase dayweek daysweek meetingdays mtgdays pat"
# Those that say “time” come first: beside them, a bare “start” is a date.
START = (
    "horainicio horainicial horaini hinicio horaentrada horadesde horacomienzo starttime begintime timestart "
    "mtgstart meetingstart meetingtimestart start from inicio ini desde begin begins comienzo entrada"
)
END = (
    "horafin horafinal hfin horatermino horasalida horahasta endtime timeend mtgend meetingend "
    "meetingtimeend end to fin hasta ends until final termino salida"
)
TIME = "hora horario horarios horas times hours meetingtime meetingtimes"
BLOCK = "bloque"
WEEKS = "semanas semana week teachingweeks weekpattern paridad"
COMPONENT = (
    "componente scheduletype schdtype meetingtype classtype sessiontype activitytype instructionalformat "
    "tiposesion tipoclase tipohorario tipoactividad"
)
CROSS_LIST = (
    "crosslist crosslisted crosslisting crosslistings crosslistid crosslistgroup crosslistcode "
    "crosslistedwith crosslistedas xlst xlist xlstgroup combinedsection combinedsectionid listacruzada "
    "listascruzadas espejo"
)
TERM = (
    "termcode termname termdescription strm academicterm academicperiod periodoacademico periodoescolar "
    "periodolectivo cicloescolar ciclolectivo periodo period ciclo quarter trimestre"
)
SECTION = "secc seccion sec sect paralelo comision"
# Lists that give each of a course's professors a column.
TEACHING = {
    "professors": f"{PROFESSORS} profesor1 docente1 professor1 instructor1 teacher1 prof1 "
    "profesortitular titular",
    "professors_2": "profesor2 docente2 professor2 instructor2 teacher2 prof2 profesoradjunto adjunto "
    "secondaryinstructor",
    "professors_3": "profesor3 docente3 professor3 instructor3 teacher3 prof3 tertiaryinstructor",
}
LITTLE_WORDS = {"de", "del", "la", "el", "of", "the"}
# What a header may add to the name of a column without changing what it holds.
FILLERS = {
    "no",
    "n",
    "nro",
    "num",
    "numero",
    "number",
    "total",
    "cantidad",
    "max",
    "maxima",
    "maximo",
    "per",
    "por",
}
