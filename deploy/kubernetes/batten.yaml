# Set the image to your registry's, and make the secret first:
#   kubectl create secret generic batten --from-file=tokens
# gRPC probes cannot use TLS, so end TLS at your ingress or mesh.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: batten
spec:
  selector:
    matchLabels: {app: batten}
  template:
    metadata:
      labels: {app: batten}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: batten
          image: localhost/batten
          imagePullPolicy: IfNotPresent
          env:
            - {name: BATTEN_LISTEN, value: "0.0.0.0:50051"}
            - {name: BATTEN_INSECURE, value: "true"}
            - {name: BATTEN_TOKEN_FILE, value: /run/secrets/batten/tokens}
            - {name: BATTEN_METRICS, value: "0.0.0.0:9090"}
            - {name: BATTEN_LOG_FORMAT, value: json}
            - {name: BATTEN_WORKERS, value: "2"}
            - {name: BATTEN_DRAIN_DELAY, value: "5"}
            - {name: BATTEN_GRACE, value: "20"}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9090}
          readinessProbe:
            grpc: {port: 50051, service: batten.v1.GeometryService}
            periodSeconds: 2
          livenessProbe:
            grpc: {port: 50051}
            periodSeconds: 10
            timeoutSeconds: 3
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tokens, mountPath: /run/secrets/batten, readOnly: true}
      volumes:
        - name: tokens
          secret: {secretName: batten}
---
apiVersion: v1
kind: Service
metadata:
  name: batten
spec:
  selector: {app: batten}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: kubernetes.io/h2c}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: batten
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: batten}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: batten
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: batten}
